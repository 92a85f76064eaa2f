//! Streams a float64 array to NumPy's .npy format, version 1.0.

use anyhow::Result;

use super::Output;

/// Room for any shape, and a multiple of the 64 that the format aligns its data to.
const HEADER_BYTES: usize = 128;

/// An array `[rows, points, dimension]` whose rows are counted as they come.
pub(crate) struct Npy {
    output: Output,
    shape: [usize; 3],
    bytes: Vec<u8>,
}

impl Npy {
    pub(crate) fn new(output: Output, points: usize, dimension: usize) -> Result<Self> {
        let mut npy = Self { output, shape: [0, points, dimension], bytes: Vec::new() };
        npy.write_header()?;
        Ok(npy)
    }

    pub(crate) fn write(&mut self, rows: usize, values: &[f64]) -> Result<()> {
        self.shape[0] += rows;
        // Small enough to stay in the cache between the two copies.
        for part in values.chunks(1 << 14) {
            self.bytes.clear();
            self.bytes.extend(part.iter().flat_map(|value| value.to_le_bytes()));
            self.output.write(&self.bytes)?;
        }
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.write_header()?;
        self.output.finish()
    }

    fn write_header(&mut self) -> Result<()> {
        let [rows, points, dimension] = self.shape;
        let mut header = b"\x93NUMPY\x01\x00".to_vec();
        header.extend((HEADER_BYTES as u16 - 10).to_le_bytes());
        let shape = format!("({rows}, {points}, {dimension})");
        header.extend(
            format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}}}").bytes(),
        );
        header.resize(HEADER_BYTES - 1, b' ');
        header.push(b'\n');
        self.output.rewind()?;
        self.output.write(&header)
    }
}
