package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"deskpricer/internal/reading/literal"
	"deskpricer/internal/runs/atomicfile"
	"deskpricer/templates"
)

func templateCommand() *cobra.Command {
	var output string
	var force bool
	var names []string
	for _, t := range templates.All() {
		names = append(names, t.Name)
	}
	cmd := &cobra.Command{
		Use:   "template [NAME]",
		Short: "Write a workbook to start from, or list them",
		Example: `  deskpricer template
  deskpricer template portfolio -o book.xlsx`,
		Args:      arguments(0, 1, "one template"),
		ValidArgs: names,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 && output == "" {
				for _, t := range templates.All() {
					consoleOn(cmd.OutOrStdout()).printf("%-12s %s\n", t.Name, t.Summary)
				}
				return nil
			}
			name := strings.ToLower(cmp.Or(append(args, names[0])...))
			i := slices.Index(names, name)
			if i < 0 {
				return fmt.Errorf("there is no template %q; %s", name, literal.DidYouMean(name, names, "choose one of "+strings.Join(names, ", ")))
			}
			path := cmp.Or(output, name+".xlsx")
			if err := writeTemplate(templates.All()[i], path, force); err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
			newConsole(cmd).printf("wrote %s; its Help tab says what to do next\n", printable(path))
			return nil
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write it to `FILE` (default NAME.xlsx)")
	cmd.Flags().BoolVar(&force, "force", false, "overwrite the file if it exists")
	return cmd
}

func writeTemplate(t templates.Template, path string, force bool) error {
	if !strings.EqualFold(filepath.Ext(path), ".xlsx") {
		return errors.New("a template is an .xlsx file; end its name in .xlsx")
	}
	if _, err := os.Lstat(path); err == nil && !force {
		return errors.New("the file exists; choose another name, or add --force")
	}
	return atomicfile.Write(path, t.Write)
}
