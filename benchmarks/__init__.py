"""Speed and memory, measured in whole processes. `tox -e bench` runs them."""
