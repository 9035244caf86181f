"""The checker. It replays a certificate's evidence, never searches, and imports no other part."""
