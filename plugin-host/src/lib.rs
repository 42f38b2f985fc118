//! The folder-watching agent. It runs the job handler that it is given and knows no wire.
