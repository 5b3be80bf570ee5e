package transcode

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"
)

const (
	// ZipMagic starts a zip archive, and so a workbook.
	ZipMagic     = "PK\x03\x04"
	workbookPart = "xl/workbook.xml"
	// largestPart bounds the XML of a sheet, which holds some 35 bytes a cell.
	largestPart = 256 << 20
	// The largest sheet that the format allows.
	mostRows, mostColumns = 1 << 20, 1 << 14
)

// IsWorkbook reports whether data is an xlsx workbook.
func IsWorkbook(data []byte) bool {
	if !bytes.HasPrefix(data, []byte(ZipMagic)) {
		return false
	}
	z, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	return err == nil && workbook{z}.part(workbookPart) != nil
}

// workbook is an Office Open XML spreadsheet (ECMA-376).
type workbook struct{ *zip.Reader }

func (w workbook) part(name string) *zip.File {
	if i := slices.IndexFunc(w.File, func(f *zip.File) bool { return strings.EqualFold(f.Name, name) }); i >= 0 {
		return w.File[i]
	}
	return nil
}

// each calls visit for every element of a part that has one of the names.
func (w workbook) each(part string, visit func(*xml.Decoder, xml.StartElement) error, names ...string) error {
	f := w.part(part)
	switch {
	case f == nil:
		return fmt.Errorf("it lacks its part %s", part)
	case f.UncompressedSize64 > largestPart: // The archive's reader holds a part to this size.
		return fmt.Errorf("its part %s is larger than the limit of %d MiB; save the sheet as CSV", part, largestPart>>20)
	}
	r, err := f.Open()
	if err != nil {
		return err
	}
	defer r.Close() //nolint:errcheck // It is only read.
	const deepest = 100
	for d, depth := xml.NewDecoder(r), 0; depth <= deepest; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		switch t := token.(type) {
		case xml.EndElement:
			depth--
		case xml.StartElement:
			if depth++; slices.Contains(names, t.Name.Local) {
				if err = visit(d, t); t.Name.Local != "row" { // Only a row is left open.
					depth--
				}
			}
		}
		if err != nil {
			return err
		}
	}
	return fmt.Errorf("its part %s is nested over %d deep", part, deepest)
}

// all returns the elements of a part that have the given name.
func all[T sheet | relationship | richText | styleSheet](w workbook, part, name string) (items []T, err error) {
	err = w.each(part, func(d *xml.Decoder, start xml.StartElement) error {
		if len(items) == mostRows {
			return fmt.Errorf("its part %s has more entries than the limit of %d", part, mostRows)
		}
		items = append(items, *new(T))
		return d.DecodeElement(&items[len(items)-1], &start)
	}, name)
	return items, err
}

type sheet struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
}

type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

func (r relationship) part() string {
	if name, absolute := strings.CutPrefix(r.Target, "/"); absolute {
		return name
	}
	return path.Join("xl", r.Target)
}

// richText is a string, whole or in runs of different fonts.
type richText struct {
	Text string   `xml:"t"`
	Runs []string `xml:"r>t"`
}

func (t richText) String() string { return t.Text + strings.Join(t.Runs, "") }

// fromWorkbook reads the first visible sheet that has values.
func fromWorkbook(data []byte) (text []byte, notes []string, err error) {
	z, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, nil, err
	}
	w := workbook{z}
	sheets, err1 := all[sheet](w, workbookPart, "sheet")
	links, err2 := all[relationship](w, "xl/_rels/workbook.xml.rels", "Relationship")
	if err := errors.Join(err1, err2); err != nil {
		return nil, nil, err
	}
	var shared []richText
	var dates []bool
	worksheets := map[string]string{}
	for _, link := range links {
		switch kind := path.Base(link.Type); {
		case kind == "worksheet":
			worksheets[link.ID] = link.part()
		case kind == "sharedStrings" && shared == nil:
			if shared, err = all[richText](w, link.part(), "si"); err != nil {
				return nil, nil, err
			}
		case kind == "styles" && dates == nil:
			if dates, err = w.dateStyles(link.part()); err != nil {
				return nil, nil, err
			}
		}
	}
	for _, s := range sheets {
		part, isWorksheet := worksheets[s.ID]
		if delete(worksheets, s.ID); !isWorksheet || s.State != "" && s.State != "visible" {
			continue
		}
		g := grid{shared: shared, dates: dates, left: mostColumns}
		if err := w.each(part, g.visit, "row", "c"); err != nil {
			return nil, nil, fmt.Errorf("sheet %q: %w", s.Name, err)
		}
		if len(g.cells) == 0 {
			continue
		}
		if len(sheets) > 1 {
			notes = []string{fmt.Sprintf("of the workbook's %d sheets, only %q was read", len(sheets), s.Name)}
		}
		text, err = g.csv()
		return text, notes, err
	}
	return nil, nil, errors.New("no visible sheet has a value")
}

// grid gathers the cells of a sheet that are not empty.
type grid struct {
	shared []richText
	dates  []bool // by style
	cells  []placed
	// row and column are those of the latest cell, counted from 1. Left and right
	// are the outermost columns with a value.
	row, column, left, right int
	bytes                    int
}

type placed struct {
	row, column int32
	text        string
}

type cell struct {
	Reference string   `xml:"r,attr"`
	Type      string   `xml:"t,attr"`
	Style     int      `xml:"s,attr"`
	Value     string   `xml:"v"`
	Formula   *string  `xml:"f"`
	Inline    richText `xml:"is"`
}

func (g *grid) visit(d *xml.Decoder, start xml.StartElement) error {
	if start.Name.Local == "row" {
		number := g.row + 1
		for _, a := range start.Attr {
			if a.Name.Local == "r" {
				number, _ = strconv.Atoi(a.Value) // what is no number is refused as 0
			}
		}
		if number <= g.row || number > mostRows {
			return fmt.Errorf("the row after row %d has the number %d", g.row, number)
		}
		g.row, g.column = number, 0
		return nil
	}
	var c cell
	if err := d.DecodeElement(&c, &start); err != nil {
		return err
	}
	column := g.column + 1
	if letters := strings.TrimRight(c.Reference, "0123456789"); letters != "" {
		column = 0
		for _, letter := range letters {
			column = min(26*column+int(letter-'A')+1, mostColumns+1)
		}
	}
	if g.row == 0 || column <= g.column || column > mostColumns {
		return fmt.Errorf("row %d: the cell %q is out of place", g.row, c.Reference)
	}
	g.column = column
	text, err := c.text(g.shared)
	if c.isDate(g.dates) {
		// A date in a title or a remark stays, as text that no reader takes for a number.
		text = "date:" + text
	}
	switch {
	case err != nil:
		return fmt.Errorf("row %d, column %d: %w", g.row, column, err)
	case text == "":
		return nil
	}
	g.left, g.right, g.bytes = min(g.left, column), max(g.right, column), g.bytes+len(text)
	g.cells = append(g.cells, placed{int32(g.row), int32(column), text})
	if g.row > MaxCells/(g.right-g.left+1) {
		return fmt.Errorf("it spans more cells than the limit of %d", MaxCells)
	}
	if g.bytes > maxText {
		return errTooMuchText
	}
	return nil
}

func (c cell) text(shared []richText) (string, error) {
	text := c.Value
	switch c.Type {
	case "s":
		i, err := strconv.Atoi(c.Value)
		if err != nil || i < 0 || i >= len(shared) {
			return "", errors.New("the cell names a string that the workbook lacks")
		}
		text = shared[i].String()
	case "inlineStr":
		text = c.Inline.String()
	case "e":
		return "", fmt.Errorf("the cell holds the error %.10s; leave it empty if there is no value", c.Value)
	case "", "n":
		if c.Formula != nil && c.Value == "" {
			return "", errors.New("the formula has no stored result; open and save the workbook in a spreadsheet program")
		}
		// Excel stores 1.1 as 1.1000000000000001, which would pass for 17 digits.
		if x, err := strconv.ParseFloat(c.Value, 64); err == nil {
			text = string(appendNumber(nil, x))
		}
	}
	return strings.Join(strings.Fields(text), " "), nil
}

// csv writes a line for each row, empty ones too, without the empty columns at the sides.
func (g *grid) csv() ([]byte, error) {
	var b bytes.Buffer
	w, record := csv.NewWriter(&b), make([]string, g.right-g.left+1)
	for row, rest := int32(1), g.cells; len(rest) > 0; row++ {
		clear(record)
		fields := record[:0]
		for ; len(rest) > 0 && rest[0].row == row; rest = rest[1:] {
			record[int(rest[0].column)-g.left], fields = rest[0].text, record
		}
		if err := w.Write(fields); err != nil {
			return nil, err
		}
	}
	w.Flush()
	return b.Bytes(), w.Error()
}
