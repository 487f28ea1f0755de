"""Between what a person types into a form and the documents that the API takes."""
