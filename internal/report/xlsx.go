package report

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"
)

// writeXLSX writes a workbook. Its stream writer keeps every digit of a
// number, and stores text as text whatever it starts with.
func writeXLSX(w *bufio.Writer, title string, sheets []sheet) (err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	if err := book.SetDocProps(&excelize.DocProperties{Title: clean(title), Creator: "Montegum"}); err != nil {
		return err
	}
	taken := map[string]bool{}
	for i, s := range sheets {
		name := sheetName(s.name, taken)
		if i == 0 {
			err = book.SetSheetName(book.GetSheetName(0), name)
		} else {
			_, err = book.NewSheet(name)
		}
		if err == nil {
			err = writeSheet(book, name, s)
		}
		if err != nil {
			return fmt.Errorf("sheet %s: %w", name, err)
		}
	}
	return book.Write(w)
}

// sheetName returns a name that Excel allows, and that differs in more than
// letter case from those taken: outputs T and t are two quantities.
func sheetName(name string, taken map[string]bool) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if strings.ContainsRune(`:\/?*[]'`, r) || r > 0xffff {
			return '_'
		}
		return r
	}, clean(name)))
	base := cmp.Or(string(runes[:min(len(runes), 25)]), "Budget")
	name = base
	for n := 2; taken[strings.ToUpper(strings.ToLower(name))]; n++ {
		name = fmt.Sprintf("%s (%d)", base, n)
	}
	taken[strings.ToUpper(strings.ToLower(name))] = true
	return name
}

func writeSheet(book *excelize.File, name string, s sheet) error {
	rule := func(side string) []excelize.Border {
		return []excelize.Border{{Type: side, Color: "000000", Style: 1}}
	}
	bold := &excelize.Font{Bold: true}
	headerStyle, err1 := book.NewStyle(&excelize.Style{Font: bold, Border: rule("bottom")})
	resultStyle, err2 := book.NewStyle(&excelize.Style{Font: bold, Border: rule("top")})
	stream, err := book.NewStreamWriter(name)
	if err = errors.Join(err, err1, err2); err != nil {
		return err
	}
	for i, w := range columnWidths(s) {
		err = errors.Join(err, stream.SetColWidth(i+1, i+1, float64(w)))
	}
	count := 0
	add := func(style int, cells ...cell) {
		values := make([]any, max(len(cells), len(s.header)))
		for i := range values {
			var value any
			switch {
			case i >= len(cells):
			case cells[i].numeric:
				value = cells[i].number
			case cells[i].text != "":
				value = clean(cells[i].text)
			}
			if values[i] = value; style != 0 {
				values[i] = excelize.Cell{StyleID: style, Value: value}
			}
		}
		if count++; err == nil {
			err = stream.SetRow(fmt.Sprint("A", count), values)
		}
	}
	if s.header != nil {
		err = errors.Join(err, stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
		var titles []cell
		for _, title := range s.header {
			titles = append(titles, text(title))
		}
		add(headerStyle, titles...)
	}
	s.rows(func(cells ...cell) {
		if s.inputs > 0 && count == s.inputs+1 {
			add(resultStyle, cells...)
		} else {
			add(0, cells...)
		}
	})
	return errors.Join(err, stream.Flush())
}

func columnWidths(s sheet) []int {
	const numberWidth, widest = 14, 60
	var widths []int
	measure := func(i, w int) {
		if i == len(widths) {
			widths = append(widths, 0)
		}
		widths[i] = max(widths[i], min(w+2, widest))
	}
	for i, title := range s.header {
		measure(i, width(clean(title))+1)
	}
	s.rows(func(cells ...cell) {
		for i, c := range cells {
			if c.numeric {
				measure(i, numberWidth)
			} else {
				measure(i, width(clean(c.text)))
			}
		}
	})
	return widths
}
