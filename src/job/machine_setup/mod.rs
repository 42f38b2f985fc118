//! Drafts, checks and lists machine files.
