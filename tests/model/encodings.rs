use encoding_rs::{SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use protosolve::Model;

use crate::assert_says;

fn models(title: &str) -> [String; 2] {
    [
        format!("title = \"{title}\"\n# note\n[points]\nA = [1, 2]\n"),
        format!("{{\n\"title\": \"{title}\",\n\"points\": {{\"A\": [1, 2]}}}}\n"),
    ]
}

#[test]
fn unicode_reads_the_same_in_every_form() {
    let title = "Träger 𝜋";
    for text in models(title) {
        for (mark, line_end) in [("", "\n"), ("\u{feff}", "\r\n"), ("\u{feff}", "\r")] {
            let text = format!("{mark}{}", text.replace('\n', line_end));
            let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [little, big, text.into_bytes()] {
                let model = Model::from_bytes(bytes, "model").unwrap();
                assert_eq!((model.title(), model.guessed_encoding()), (Some(title), None));
                assert_eq!(model.points().len(), 1);
            }
        }
    }
}

#[test]
fn a_legacy_code_page_is_guessed_and_reported() {
    for (encoding, title) in [
        (WINDOWS_1252, "Träger für größere Öffnungen"),
        (WINDOWS_1251, "Опорная плита с отверстием"),
        // The second byte of 表 is a backslash.
        (SHIFT_JIS, "表面の寸法を決めるためのモデル"),
    ] {
        for text in models(title) {
            let model = Model::from_bytes(encoding.encode(&text).0, "model").unwrap();
            assert_eq!(model.title(), Some(title));
            assert_eq!(model.guessed_encoding(), Some(encoding.name()));
        }
    }
}

#[test]
fn text_that_breaks_its_own_mark_is_refused() {
    let error = Model::from_bytes(b"\xef\xbb\xbf# fine\ntitle = \"\xe4\"", "m.toml").unwrap_err();
    assert_says(&error, "m.toml:2:10: the file is not valid UTF-8");
    assert_says(&Model::from_bytes(b"\xff\xfe{\0}", "m").unwrap_err(), "not valid UTF-16LE");
    assert_says(&Model::from_bytes(b"\xff\xfe\0\0{\0\0\0", "m").unwrap_err(), "UTF-32");
}
