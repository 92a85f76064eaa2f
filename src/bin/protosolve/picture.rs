//! Arguments that ask for pictures.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::output::extension;

/// Refuses a name that promises another format, or is the model's. A stream has no extension.
pub(crate) fn ensure_svg(path: &Path) -> Result<()> {
    let is_stream = path == Path::new("-") || (path.exists() && !path.is_file());
    let name = path.display();
    ensure!(is_stream || extension(path) == "svg", "{name}: a picture's name must end in .svg");
    Ok(())
}
