//! Model files: JSON and TOML with one structure, read by one reader.

mod decode;
mod json;
pub(crate) mod memory;
mod meta;
mod patch;
mod read;
mod toml;
mod value;
mod write;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use self::json::Json;
use self::toml::{Document, Toml};
use self::value::Fault;
use crate::model::data::{Source, Syntax};
use crate::model::{Error, Model, limits};

/// The newest version of the format.
const VERSION: u32 = 1;

/// # Files
impl Model {
    /// Reads a JSON or TOML file, in UTF-8, UTF-16 or a legacy code page.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = read_file(path).map_err(|error| error.in_file(Some(path)))?;
        Self::from_bytes(bytes, path)
    }

    /// Reads the contents of a file as [`Self::load`] does. Messages call it `name`.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>, name: impl AsRef<Path>) -> Result<Self, Error> {
        let (bytes, name) = (bytes.into(), name.as_ref());
        let read = || {
            check_size(bytes.len() as u64, Syntax::Json)?;
            let (text, guessed_encoding) = decode::decode(bytes)?;
            let syntax = syntax_of(&text, name);
            let mut model = parse(&text, syntax)?;
            model.keep_source(syntax, text);
            model.data_mut().guessed_encoding = guessed_encoding;
            model.data_mut().file = Some(name.to_owned());
            Ok(model)
        };
        read().map_err(|error: Error| error.in_file(Some(name)))
    }

    /// Reads a model from JSON text.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        Self::from_text(text, Syntax::Json)
    }

    /// Reads a model from TOML text.
    ///
    /// ```
    /// let model = protosolve::Model::from_toml(r#"
    ///     points = { A = [0, 0], B = [1, 0] }
    ///     constraints = [{ type = "distance", of = ["A", "B"], value = "2 * 21" }]
    /// "#)?;
    /// assert_eq!(model.dimension(), 2);
    /// # Ok::<(), protosolve::Error>(())
    /// ```
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Self::from_text(text, Syntax::Toml)
    }

    /// The model as JSON text. A model read from JSON keeps its layout, as with [`Self::to_toml`].
    pub fn to_json(&self) -> Result<String, Error> {
        self.to_text(Syntax::Json)
    }

    /// The model as TOML text.
    ///
    /// If it was read from TOML and only parameter values and the prototype have changed since,
    /// this is the original text, comments included, with just those numbers replaced.
    /// It fails for a faulty model, and for a `meta` that holds a null, which TOML lacks.
    pub fn to_toml(&self) -> Result<String, Error> {
        self.to_text(Syntax::Toml)
    }

    /// A JSON Schema of model files, for editors to complete and check them with.
    pub fn json_schema() -> &'static str {
        include_str!("../../docs/model.schema.json")
    }

    /// The code page that the file was taken to be in, if it was not Unicode. A wrong guess
    /// garbles letters beyond ASCII in names, so it is worth telling the user.
    pub fn guessed_encoding(&self) -> Option<&str> {
        self.data().guessed_encoding
    }

    fn from_text(text: &str, syntax: Syntax) -> Result<Self, Error> {
        let text = text.trim_start_matches('\u{feff}');
        let mut model = parse(text, syntax)?;
        model.keep_source(syntax, text);
        Ok(model)
    }

    /// JSON beyond the size of any TOML file is not worth its memory: it has only layout to lose.
    fn keep_source(&mut self, syntax: Syntax, text: impl AsRef<str> + Into<String>) {
        if text.as_ref().len() <= limits::TOML_BYTES {
            self.data_mut().source = Some(Arc::new(Source { syntax, text: text.into() }));
        }
    }

    fn to_text(&self, syntax: Syntax) -> Result<String, Error> {
        self.validate()?;
        let Some(source) = self.data().source.as_ref().filter(|s| s.syntax == syntax) else {
            return write::write(self, syntax);
        };
        let text = &source.text;
        let patched = || match syntax {
            Syntax::Json => patch::patch(self, text, Json::parse(text)?),
            Syntax::Toml => patch::patch(self, text, Toml::root(&Document::parse(text)?)),
        };
        patched().map_err(|fault: Fault| fault.locate(text))
    }
}

fn parse(text: &str, syntax: Syntax) -> Result<Model, Error> {
    check_size(text.len() as u64, syntax)?;
    if text.trim_start().is_empty() {
        return Err(Error::new("the file is empty"));
    }
    let parsed = || match syntax {
        Syntax::Json => read::read(text, Json::parse(text)?),
        Syntax::Toml => read::read(text, Toml::root(&Document::parse(text)?)),
    };
    parsed().map_err(|fault: Fault| fault.locate(text))
}

/// No TOML document starts with a brace, and every JSON model does.
fn syntax_of(text: &str, name: &Path) -> Syntax {
    let named_json = name.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json"));
    if named_json || text.trim_start().starts_with('{') { Syntax::Json } else { Syntax::Toml }
}

fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    let unreadable = |cause| Error::unreadable(&cause);
    let file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    let size = if metadata.is_file() { metadata.len() } else { 0 };
    check_size(size, Syntax::Json)?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size as usize).map_err(|_| memory::exhausted())?;
    // A pipe or a device has no size, and may have no end.
    file.take(limits::JSON_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

fn check_size(bytes: u64, syntax: Syntax) -> Result<(), Error> {
    let too_large =
        |limit: usize| Error::new(format!("the file passes the limit of {} MiB", limit >> 20));
    if bytes > limits::JSON_BYTES as u64 {
        Err(too_large(limits::JSON_BYTES))
    } else if syntax == Syntax::Toml && bytes > limits::TOML_BYTES as u64 {
        Err(too_large(limits::TOML_BYTES).with_help("write so large a model as JSON, not TOML"))
    } else {
        Ok(())
    }
}
