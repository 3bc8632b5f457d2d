"""The methods of the literature, each as its paper gives it."""
