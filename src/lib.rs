//! A geometric constraint solver that returns the one solution resembling your sketch.

mod geometry;
mod model;
