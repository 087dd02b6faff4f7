"""What each column holds: a header and its cells give a role and a unit, or a question."""
