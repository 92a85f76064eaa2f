//! Tells a text table's encoding from its first bytes.

use anyhow::{Result, bail};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, MACINTOSH, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250,
    WINDOWS_1251, WINDOWS_1252, WINDOWS_1253, WINDOWS_1254,
};

/// The encoding of a file that starts with `head` and is expected to hold some of `names`.
pub(super) fn detect(head: &[u8], names: &[&str]) -> Result<&'static Encoding> {
    if head.starts_with(b"\xff\xfe\0\0") || head.starts_with(b"\0\0\xfe\xff") {
        bail!("the text is UTF-32; save it as UTF-8");
    }
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return Ok(encoding);
    }
    if head.contains(&0) {
        // Digits and delimiters have a zero high byte in UTF-16.
        let zeros = |from| head.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
        match (zeros(0), zeros(1)) {
            (even, odd) if odd > head.len() / 8 && even < odd / 4 => return Ok(UTF_16LE),
            (even, odd) if even > head.len() / 8 && odd < even / 4 => return Ok(UTF_16BE),
            _ => bail!("this is neither text nor an .xlsx workbook"),
        }
    }
    if is_mostly_utf8(head) {
        return Ok(UTF_8);
    }
    // A table has too few words for a sure guess, but the right code page spells the names.
    let spelled = |encoding: &&'static Encoding| {
        let text = encoding.decode_without_bom_handling(head).0.to_lowercase();
        let foreign = names.iter().filter(|name| !name.is_ascii()).take(64);
        foreign.filter(|name| text.contains(&name.to_lowercase())).count()
    };
    let western = [MACINTOSH, WINDOWS_1254, WINDOWS_1253, WINDOWS_1251, WINDOWS_1250, WINDOWS_1252];
    let candidates = [BIG5, EUC_KR, GBK, SHIFT_JIS].into_iter().chain(western);
    let guess = guess_code_page(head);
    Ok(candidates.chain([guess]).max_by_key(spelled).unwrap_or(guess))
}

/// A few stray bytes, from pasted text or a head cut in mid-character, do not count against it.
fn is_mostly_utf8(head: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in head.utf8_chunks() {
        good += chunk.valid().bytes().filter(|byte| !byte.is_ascii()).count();
        bad += chunk.invalid().len();
    }
    good >= 4 * bad
}

/// The likeliest legacy code page of text that is not UTF-8.
pub(super) fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    detector.guess(None, Utf8Detection::Deny)
}
