//! Bytes to text, in whatever encoding an editor saved them.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::memory;
use super::value::Fault;
use crate::model::Error;

/// The text, and the name of its encoding if that had to be guessed.
pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, Option<&'static str>), Error> {
    let (mut text, guessed) = match marked_encoding(&bytes)? {
        Some(encoding) => (transcode(&bytes, encoding)?, None),
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) => {
                let encoding = guess(error.as_bytes(), error.utf8_error().valid_up_to());
                (transcode(error.as_bytes(), encoding)?, Some(encoding.name()))
            }
        },
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    // Old Macintosh line ends, which TOML forbids and which would put every error on line 1.
    if !text.contains('\n') && text.contains('\r') {
        memory::ensure(text.len())?;
        text = text.replace('\r', "\n");
    }
    Ok((text, guessed))
}

/// A model starts with an ASCII character, so UTF-16 shows by its zero byte even without a mark.
fn marked_encoding(bytes: &[u8]) -> Result<Option<&'static Encoding>, Error> {
    Ok(match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(Error::new("the file is in UTF-32").with_help("save it as UTF-8"));
        }
        [0xef, 0xbb, 0xbf, ..] => Some(UTF_8),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Some(UTF_16BE),
        _ => None,
    })
}

/// Detection is slow, so it reads a sample from just before the first byte that is not UTF-8.
fn guess(bytes: &[u8], first_foreign: usize) -> &'static Encoding {
    let start = bytes[..first_foreign].iter().rposition(u8::is_ascii_whitespace).unwrap_or(0);
    let end = bytes.len().min(start + (1 << 18));
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[start..end], end == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

fn transcode(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Error> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut text, mut rest) = (String::new(), bytes);
    loop {
        // In steps, since the worst case is three times what a model needs.
        text.try_reserve_exact(rest.len() / 2 + 16).map_err(|_| memory::exhausted())?;
        let (result, read) = decoder.decode_to_string_without_replacement(rest, &mut text, true);
        rest = &rest[read..];
        match result {
            encoding_rs::DecoderResult::InputEmpty => return Ok(text),
            encoding_rs::DecoderResult::OutputFull => {}
            encoding_rs::DecoderResult::Malformed(..) => {
                let error = Error::new(format!("the file is not valid {} text", encoding.name()));
                return Err(
                    Fault::new(text.len(), error.with_help("save it as UTF-8")).locate(&text)
                );
            }
        }
    }
}
