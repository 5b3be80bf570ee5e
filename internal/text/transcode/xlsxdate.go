package transcode

import (
	"regexp"
	"strings"
)

// styleSheet holds the number formats of a workbook.
type styleSheet struct {
	Formats []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Styles []struct {
		Format int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

// dateStyles tells for each style whether it shows a number as a date. Where the
// decimal mark is a comma, a spreadsheet turns a typed 1.5 into the first of May,
// and stores that as a count of some 45,000 days.
func (w workbook) dateStyles(part string) ([]bool, error) {
	const firstDate, lastDate, dateAndTime = 14, 17, 22 // built-in formats (ECMA-376, 18.8.30)
	sheets, err := all[styleSheet](w, part, "styleSheet")
	if err != nil || len(sheets) == 0 {
		return []bool{}, err
	}
	literal := regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|(?i:general|standard)`)
	custom := map[int]bool{}
	for _, f := range sheets[0].Formats {
		custom[f.ID] = strings.ContainsAny(literal.ReplaceAllString(f.Code, ""), "dyDY")
	}
	dates := make([]bool, len(sheets[0].Styles))
	for i, s := range sheets[0].Styles {
		dates[i] = custom[s.Format] || s.Format >= firstDate && s.Format <= lastDate || s.Format == dateAndTime
	}
	return dates, nil
}

func (c cell) isDate(dates []bool) bool {
	return (c.Type == "" || c.Type == "n") && c.Value != "" && c.Style >= 0 && c.Style < len(dates) && dates[c.Style]
}
