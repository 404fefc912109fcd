"""The local web app behind `emograph explore`."""
