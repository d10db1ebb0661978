//! The scans against each other and against an engine.
