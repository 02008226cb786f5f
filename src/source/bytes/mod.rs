//! Opens bytes. [`walk`] goes into folders, archives and workbooks. Every file then passes through
//! [`input`], which undoes compression, a known encoding and line endings.

mod archive;
mod bundle;
mod compression;
pub mod folder;
pub mod input;
#[cfg(feature = "parquet")]
pub mod parquet;
#[cfg(feature = "parquet")]
mod parquet_pages;
#[cfg(feature = "parquet")]
mod parquet_values;
pub mod partitions;
pub mod signature;
pub mod walk;
#[cfg(feature = "excel")]
mod workbook;
#[cfg(feature = "excel")]
mod workbook_parts;
