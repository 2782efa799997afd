// The answers of dermviz/web/panels/imports.py and preview.py.

interface PreviewPicture {
  caption: string;
  main: string;
  others?: string;
  dots?: string;
  labels: string[];
}

interface PreviewColumn {
  /** The unit whose availability it is. */
  owner?: string | null;
}

interface PreviewTable {
  /** What a choice begins with, to be for this table. */
  scope: string;
  kind: string;
  kinds: string[][];
  /** Absent for a table of units, whose meanings the page has. */
  meanings?: Record<string, string>;
  picture?: PreviewPicture | null;
}

interface ImportAnswer {
  tables?: { scope: string; title: string; doubtful: boolean }[];
  /** The ids of the units that a profile's columns can stand for. */
  owners?: string[][];
  /** What is needed to read the profiles again by themselves. */
  profiles?: { files: number[]; scopes: string[] };
}
