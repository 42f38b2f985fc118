//! Gathers what a page shows.
