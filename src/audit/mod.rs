//! The weight audit and the certificate checker.
