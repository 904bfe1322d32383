"""Left and right force from one plate. `node.py` states the method and calls the rest."""
