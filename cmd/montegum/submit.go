package main

import "github.com/spf13/cobra"

func (c *console) submitCommand() *cobra.Command { return &cobra.Command{Use: "submit", Hidden: true} }
