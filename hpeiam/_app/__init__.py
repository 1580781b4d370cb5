"""`hpeiam app`: a page in the browser over the public API. Shiny loads only with `server`."""
