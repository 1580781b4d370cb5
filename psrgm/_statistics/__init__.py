"""What the data says with no model fitted: criteria, trend tests and the demonstration chart."""
