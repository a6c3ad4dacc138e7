package xlsx

import (
	"errors"

	"github.com/xuri/excelize/v2"
)

// Blank returns a workbook with one empty tab.
func Blank(tab string) (data []byte, err error) {
	f := excelize.NewFile()
	defer func() { err = errors.Join(err, f.Close()) }()
	if err := f.SetSheetName(f.GetSheetName(0), tab); err != nil {
		return nil, err
	}
	buffer, err := f.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	return buffer.Bytes(), nil
}
