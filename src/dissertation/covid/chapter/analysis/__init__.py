"""The model of Germany, its runs and its estimation, and what is read from them."""
