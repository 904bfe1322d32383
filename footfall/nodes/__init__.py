"""The bundled node types, one method to a file."""
