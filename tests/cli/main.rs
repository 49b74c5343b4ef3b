//! Tests of the built command, as its users run it. Each topic is one module.
