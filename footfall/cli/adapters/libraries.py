"""Says what to install when an adapter's library is absent."""

from importlib import import_module

from footfall.engine.errors import FootfallError


def need(module: str, package: str) -> None:
    try:
        import_module(module)
    except ImportError:
        raise FootfallError(f"this adapter needs a library. Run: pip install {package}") from None
    except RuntimeError as error:  # how pylsl says that it came without its C library
        raise FootfallError(f"{module} cannot start: {str(error).strip().splitlines()[0]} Install liblsl.") from None
