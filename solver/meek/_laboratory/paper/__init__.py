"""The paper's statements, each checked on all small graphs."""
