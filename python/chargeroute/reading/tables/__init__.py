"""Tables: delimited or aligned text, workbooks and records, and what their cells mean."""
