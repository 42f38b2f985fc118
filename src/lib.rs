//! Plans collision-free bending programs for CNC wire benders.
