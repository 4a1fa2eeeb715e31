package program

func readColumn(output, string) (found reading, fault string) {
	return found, "reading a column is not supported"
}
