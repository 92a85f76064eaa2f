//! The options of a picture.

use protosolve::Drawing;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub fn drawing(options: &Bound<'_, PyDict>) -> PyResult<Drawing> {
    options.iter().try_fold(Drawing::new(), |drawing, (key, value)| {
        Ok(match key.extract()? {
            "view" => value.extract().map(|[azimuth, up]: [f64; 2]| drawing.view(azimuth, up))?,
            "size" => {
                value.extract().map(|[width, height]: [u32; 2]| drawing.size(width, height))?
            }
            "frame" => {
                let (center, scale): (Vec<f64>, f64) = value.extract()?;
                let center = [0, 1, 2].map(|axis| center.get(axis).copied().unwrap_or(0.0));
                drawing.frame(center.into(), scale)
            }
            "step" => drawing.step(value.extract()?),
            "prototype" => drawing.prototype(value.extract()?),
            "labels" => drawing.labels(value.extract()?),
            "dimensions" => drawing.dimensions(value.extract()?),
            "caption" => drawing.caption(value.extract()?),
            other => return Err(PyTypeError::new_err(format!("to_svg has no option {other:?}"))),
        })
    })
}
