"""An input file as bytes, text or a document, within the limits. It knows no format of ours."""
