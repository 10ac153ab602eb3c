"""What two or more engines share. Not a public interface."""
