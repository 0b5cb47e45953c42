"""From the texts and options of a request to the data of a problem."""
