"""refguide as an oracle: a protocol, vectors and a runner for other programs, and an audit."""
