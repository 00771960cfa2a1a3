"""Opens what earlier releases saved or pickled."""
