"""What builds every study. It knows none of them, and it is not a public interface."""
