"""One module a page. `window.PAGES` lists them."""
