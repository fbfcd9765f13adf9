package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"ldserver/graph"
	"ldserver/internal/format/syntax"
	"ldserver/internal/format/turtle"
	"ldserver/internal/record"
)

func validateCommand(store *storeFlags) *cobra.Command {
	var (
		input    inputFlags
		settings record.Settings
		request  record.Request
		form     string
	)
	cmd := &cobra.Command{
		Use:   "validate FILE|DIR...",
		Short: "Check records against their profiles, and store nothing",
		Long: "Check records against their profiles, and store nothing. Links are checked across the files,\n" +
			"and against a store if --store names one. The exit status is 1 if anything would be rejected.",
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			validate := func(snapshot *graph.Snapshot, space record.Space) error {
				report, err := input.job(cmd, paths).Validate(cmd.Context(), snapshot, space, settings, request)
				if report == nil {
					return err
				}
				return cmp.Or(writeReport(cmd.OutOrStdout(), report, form, space), err)
			}
			if !cmd.Flags().Changed("store") {
				return validate(nil, record.Space(cmp.Or(store.baseURL, graph.DefaultBaseURL)))
			}
			return store.with(cmd.Context(), true, func(s *graph.Store) error {
				return s.View(cmd.Context(), func(snapshot *graph.Snapshot) error { return validate(snapshot, record.Space(s.BaseURL())) })
			})
		},
	}
	flags := cmd.Flags()
	input.register(flags)
	registerProfile(flags, &request.Profile)
	registerLists(flags, &settings)
	flags.BoolVar(&request.Strict, "strict", false, "fail on warnings too")
	flags.Var(into("FORM", &form, func(text string) (string, error) {
		if !slices.Contains([]string{"text", "json", "shacl"}, text) {
			return "", errors.New("use text, json or shacl")
		}
		return text, nil
	}), "report", "text, json or shacl (default text)")
	return cmd
}

func writeReport(w io.Writer, report *record.Report, form string, space record.Space) error {
	switch form {
	case "json":
		return report.WriteJSON(w)
	case "shacl":
		return syntax.WriteAll(turtle.Turtle.NewWriter(w, syntax.Options{}), report.SHACL(space))
	default:
		err := report.WriteFindings(w)
		fmt.Fprintln(w, report.Summary())
		return err
	}
}
