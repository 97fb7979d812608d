//! Writes CSV in which no cell is a formula.

use super::cells;

pub(in crate::format) struct Writer(csv::Writer<Vec<u8>>);

impl Writer {
    pub fn new(header: &[&str]) -> Self {
        let mut writer = Self(csv::Writer::from_writer(Vec::new()));
        writer.row(header);
        writer
    }

    pub fn row(&mut self, cells: &[&str]) {
        for cell in cells {
            self.0
                .write_field(&*cells::guard(cell))
                .expect("memory takes any cell");
        }
        self.0
            .write_record(None::<&str>)
            .expect("all rows are as long as the header");
    }

    pub fn finish(self) -> String {
        let bytes = self.0.into_inner().expect("memory takes any text");
        String::from_utf8(bytes).expect("all cells are text")
    }
}
