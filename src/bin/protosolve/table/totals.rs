//! Tells a spreadsheet's rows of totals from instances.

use super::row::Row;

/// What spreadsheets and their users call such a row, as its first or last word.
const LABELS: &str = "total totals subtotal sum totaal totale totalt summa summe somme suma soma \
    gesamt ergebnis gesamtergebnis zwischensumme razem celkem toplam итог итого всего \
    合計 集計 小計 合计 总计 汇总 小计 합계";

/// The sums are saved as they are shown, which may be rounded.
const ROUNDING: f64 = 0.005;

/// Each parameter's column, added up from the top and from the last row of totals.
#[derive(Default)]
pub(super) struct Totals {
    sums: Vec<[f64; 2]>,
}

impl Totals {
    /// Whether the row has such a label and its values add up their columns. A part may be called
    /// "Total", and 1, 2, 3 may be three instances, so neither sign is enough alone.
    pub(super) fn is_total(
        &mut self,
        row: &Row,
        values: impl Iterator<Item = f64> + Clone,
    ) -> bool {
        self.sums.resize(values.clone().count(), [0.0; 2]);
        let adds_up = |from: usize| {
            let fits = |(value, sums): (f64, &[f64; 2])| {
                value.is_nan() || (value - sums[from]).abs() <= ROUNDING * value.abs()
            };
            values.clone().zip(&self.sums).all(fits)
        };
        let is_total = (adds_up(0) || adds_up(1)) && is_labelled(row);
        for (value, sums) in values.zip(&mut self.sums) {
            if is_total {
                sums[1] = 0.0;
            } else if value.is_finite() {
                *sums = sums.map(|sum| sum + value);
            }
        }
        is_total
    }
}

fn is_labelled(row: &Row) -> bool {
    let label = row.texts().find(|text| !text.is_empty()).unwrap_or_default().to_lowercase();
    let mut words = label.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let mut ends = [words.next(), words.next_back()].into_iter().flatten();
    ends.any(|word| LABELS.split_whitespace().any(|known| known == word))
}
