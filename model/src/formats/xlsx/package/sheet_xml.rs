//! A sheet's XML, cut into its cells and all that is around them. The cells stay text until one is needed.

use quick_xml::events::{BytesStart, Event};

use super::xml::{self, Element, Xml};
use crate::document::Address;

pub struct SheetXml<'a> {
    /// With an empty `sheetData`.
    pub frame: Xml,
    /// What `sheetData` holds.
    pub data: &'a str,
    /// Each row's number from 0, and its element without the cells.
    pub rows: Vec<(u32, Element)>,
    pub cells: Vec<WrittenCell<'a>>,
}

#[derive(Clone, Copy)]
pub struct WrittenCell<'a> {
    pub address: Address,
    pub text: &'a str,
    /// Without one, a cell is the next in its row.
    pub states_address: bool,
    pub has_formula: bool,
}

impl WrittenCell<'_> {
    pub fn element(&self) -> Option<Element> {
        Some(Xml::parse(self.text)?.root)
    }
}

impl<'a> SheetXml<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let mut reader = xml::reader(text);
        let (mut rows, mut cells) = (Vec::<(u32, Element)>::new(), Vec::<WrittenCell>::new());
        let (mut data_start, mut cell_start, mut next) = (None, 0, Address::default());
        let data = loop {
            let start = reader.buffer_position() as usize;
            let (event, end) = (reader.read_event().ok()?, reader.buffer_position() as usize);
            match (&event, data_start) {
                (Event::Start(tag), None) if tag.local_name().as_ref() == "sheetData" => data_start = Some(end),
                (Event::End(tag), Some(first)) if tag.local_name().as_ref() == "sheetData" => break first..start,
                (Event::Start(tag) | Event::Empty(tag), Some(_)) => match tag.local_name().as_ref() {
                    "row" => {
                        let element = Element::from_tag(tag);
                        let following = rows.last().map_or(0, |(row, _)| row.saturating_add(1));
                        let row = element.value::<u32>("r").map_or(following, |number| number.saturating_sub(1));
                        rows.push((row, element));
                        next = Address::new(row, 0);
                    }
                    "c" => {
                        let stated = address_in(tag);
                        let (address, text) = (stated.unwrap_or(next), text.get(start..end)?);
                        cells.push(WrittenCell { address, text, states_address: stated.is_some(), has_formula: false });
                        (cell_start, next) = (start, address.offset(0, 1));
                    }
                    "f" => cells.last_mut()?.has_formula = true,
                    _ => {}
                },
                (Event::End(tag), Some(_)) if tag.local_name().as_ref() == "c" => {
                    cells.last_mut()?.text = text.get(cell_start..end)?
                }
                (Event::Eof, None) => break 0..0,
                (Event::Eof, Some(_)) => return None,
                _ => {}
            }
        };
        let frame = Xml::parse(&[text.get(..data.start)?, text.get(data.end..)?].concat())?;
        Some(Self { frame, data: text.get(data)?, rows, cells })
    }
}

fn address_in(tag: &BytesStart) -> Option<Address> {
    let stated = tag.attributes().with_checks(false).flatten().find(|it| it.key.as_ref() == "r")?;
    Address::parse(&stated.value).or_else(|| Address::parse(&stated.value.to_uppercase()))
}
