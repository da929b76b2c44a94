"""The sections of a series' page: charts, tables and the words beside them."""
