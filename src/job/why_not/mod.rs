//! Why a part has no sequence, and what would give it one.
