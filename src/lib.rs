//! A geometric constraint solver that returns the one solution resembling your sketch.

mod model;
