"""Charts as HTML and SVG, laid out here so that they print and need no script.

Shapes stretch with the page while their text does not, so they stay legible on a phone.
"""
