"""What a page shows of a result, as blocks. The pages and the HTML report both lay these out."""
