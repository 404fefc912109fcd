"""The app's pages, one module each. A form is answered with the address of the `next` page."""
