//! why_not
