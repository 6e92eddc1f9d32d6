"""Records in, Plotly figures out. Figures are plain dictionaries, which are far quicker to build."""
