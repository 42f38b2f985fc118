//! machine_setup
