"""What tasks read: public files, restricted slots, and the records of other tasks."""
