//! Reads the sources, and holds each room to its place in the list at the top of `lib.rs`.

use std::fs;
use std::path::{Path, PathBuf};

const SOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src");

/// The rooms, line by line from the top.
fn layers() -> Vec<Vec<&'static str>> {
    let list = include_str!("../src/lib.rs").split("```").nth(1).unwrap();
    let lines = list.lines().filter_map(|line| line.strip_prefix("//! "));
    lines.filter(|line| !line.is_empty()).map(|line| line.split(", ").collect()).collect()
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    if path.is_dir() { entries(&path).flat_map(files).collect() } else { vec![path] }
}

/// The word after each `crate::`, or all the words of a `crate::{..}`.
fn imports(source: &str) -> impl Iterator<Item = &str> {
    source.split("crate::").skip(1).flat_map(|rest| {
        let words = rest.split(';').next().unwrap().split(|c: char| !c.is_alphabetic() && c != '_');
        words.take(if rest.starts_with('{') { usize::MAX } else { 1 })
    })
}

#[test]
fn every_room_is_listed() {
    let rooms = layers().concat();
    for folder in entries(SOURCES.as_ref()).filter(|path| path.is_dir()) {
        assert!(rooms.iter().any(|room| folder.ends_with(room)), "{folder:?} has no layer");
    }
}

#[test]
fn imports_only_go_down() {
    let mut barred = Vec::new();
    for layer in layers() {
        barred.extend(&layer);
        for room in layer {
            for file in files(Path::new(SOURCES).join(room)) {
                for name in imports(&fs::read_to_string(&file).unwrap()) {
                    assert!(name == room || !barred.contains(&name), "{file:?} imports {name}");
                }
            }
        }
    }
}
