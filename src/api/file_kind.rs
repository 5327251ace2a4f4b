//! What the extension of a file's name says that it holds.

use std::path::Path;

use super::{Error, Format, ModelFormat};

/// What banc can write to a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// A result, a graph or a listing.
    Result(Format),
    /// A model.
    Model(ModelFormat),
    /// One part of a job.
    Shard,
    /// The reference of a library.
    Markdown,
    /// The formula of a proof.
    Dimacs,
}

/// The extensions of formats that banc does not write, with what to write in their place.
const FOREIGN: [(&str, &str); 5] = [
    ("png jpg jpeg gif tif tiff bmp webp pdf eps ps", "pictures are .svg, and reports .html"),
    ("tsv tab xls xlsx xlsm ods parquet feather h5 mat npy npz pkl rds rda rdata", "tables are .csv, and data .json"),
    (
        "zginml ginml tabularqual upp pbnd an pnml bma sbgn omex",
        "models are .ban, .bnet, .sbml, .aeon, .booleannet, .cnet or .bnd",
    ),
    ("sif graphml gml xgmml gexf cx cys", "a graph is .dot, .svg, .csv or .json"),
    (
        "doc docx odt rtf pptx yaml yml toml ipynb py r zip gz tgz bz2 xz tar",
        "results are .txt, .json, .csv, .svg or .html",
    ),
];

impl FileKind {
    /// The kind that the extension of `path` names, if it names one. It fails for a format that banc does not write.
    ///
    /// ```
    /// use banc::{FileKind, Format};
    ///
    /// assert_eq!(FileKind::implied_by("run.JSON")?, Some(FileKind::Result(Format::Json)));
    /// assert!(FileKind::implied_by("model.zginml").is_err());
    /// assert!(FileKind::Result(Format::Text).check_name("model.bnet").is_err());
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn implied_by(path: impl AsRef<Path>) -> Result<Option<Self>, Error> {
        let extension = extension_of(path.as_ref());
        if let Some((_, hint)) = FOREIGN.iter().find(|(list, _)| list.split(' ').any(|foreign| foreign == extension)) {
            return Err(Error::usage(format!("banc does not write .{extension} files"), *hint));
        }
        Ok(match extension.as_str() {
            "txt" => Some(Self::Result(Format::Text)),
            "gv" => Some(Self::Result(Format::Dot)),
            "htm" => Some(Self::Result(Format::Html)),
            "tex" => Some(Self::Result(Format::Latex)),
            "xml" => Some(Self::Model(ModelFormat::Sbml)),
            "bn" | "boolnet" | "net" => Some(Self::Model(ModelFormat::Bnet)),
            "shard" => Some(Self::Shard),
            "md" => Some(Self::Markdown),
            "cnf" | "dimacs" => Some(Self::Dimacs),
            name => ModelFormat::from_name(name).map(Self::Model).or(Format::from_name(name).map(Self::Result)),
        })
    }

    /// Fails if the extension of `path` names another kind.
    pub fn check_name(self, path: impl AsRef<Path>) -> Result<(), Error> {
        match (Self::implied_by(&path)?, self) {
            // Everything that banc writes is text.
            (None | Some(Self::Result(Format::Text)), _) => Ok(()),
            // BoolNet's tables are often named `.csv`, and the body of a shard is JSON.
            (Some(Self::Result(Format::Csv)), Self::Model(ModelFormat::Bnet)) => Ok(()),
            (Some(Self::Result(Format::Json)), Self::Shard) => Ok(()),
            (Some(Self::Model(ModelFormat::Ban)), Self::Result(Format::Ban)) => Ok(()),
            (Some(implied), _) if implied == self => Ok(()),
            (Some(implied), _) => {
                let path = path.as_ref().display();
                let message = format!("the name {path} says {}, but this is {}", implied.noun(), self.noun());
                Err(Error::usage(message, "change the extension, or ask for what it names"))
            }
        }
    }

    fn noun(self) -> String {
        match self {
            Self::Result(format) => format!("a result as {}", format.name()),
            Self::Model(format) => format!("a model as {}", format.name()),
            Self::Shard => "a shard".to_owned(),
            Self::Markdown => "Markdown".to_owned(),
            Self::Dimacs => "a formula in DIMACS".to_owned(),
        }
    }
}

fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
