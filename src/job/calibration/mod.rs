//! Test bends, and the material that their angles give.
