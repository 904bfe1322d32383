"""Finds markers that stick, jump or leave their segment."""
