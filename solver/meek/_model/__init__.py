"""The values that users hand over: graphs, knowledge and facts, and the errors they get."""
