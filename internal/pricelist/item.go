package pricelist

import (
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/internal/input"
)

const categoryCure = "write hardware, software, maintenance, miscellaneous or fees"

func (r *reader) readItem(each row) {
	item := Item{
		Row:         each.number,
		PartNumber:  each.cell(partNumber).Text,
		Description: each.cell(description).Text,
		Package:     each.cell(packageName).Text,
	}
	item.Category = r.categoryOf(each, item.Description)
	item.Source, item.ThirdParty = r.sourceOf(each)
	if c := each.layout.find(source); c != nil && each.at(c).Text == "" {
		r.problems.add(each.number, c.name(), "is empty; write Sponsor, or the third party's name")
	}
	l := r.priceLine(each)
	item.Quantity, item.UnitPrice = l.quantity, l.price
	item.Discount = Discount{l.percent, each.cell(basis).Text}
	r.list.Items = append(r.list.Items, item)
	r.ledger.add(entry{tally: l.tally(), item: &item})
	if l.list.IsPositive() {
		r.doubtStanding(each)
		if words := newLabel(item.Description); words.isDiscount() && words.isBrief(3) {
			r.doubts.add(each.number, "", "%q may be a discount, but its amount is above zero; "+
				"give a discount a minus sign, or an item another description", brief(item.Description))
		}
	}
}

func (r *reader) categoryOf(each row, description string) string {
	c := each.layout.find(category)
	text := each.at(c).Text
	switch {
	case text == Undisclosed:
		return ""
	case text == "" && r.heading == "" && c != nil:
		r.problems.add(each.number, c.name(), "is empty; %s", categoryCure)
		return ""
	case text == "":
		return categoryUnder(r.heading, description)
	}
	named := categoryUnder(string(newLabel(text)), description)
	if folded := categoriesIn(input.Fold(text)); named == "" && folded != nil { // such as Hard ware
		return folded[0]
	}
	if named == "" {
		r.problems.add(each.number, c.name(), "%q is not known; %s", brief(text), categoryCure)
	}
	return named
}

func (r *reader) sourceOf(each row) (name string, thirdParty bool) {
	name = each.cell(source).Text
	if name == "" || name == Undisclosed {
		return "", false
	}
	if flag := each.cell(own); flag.kind == number && r.terms.Sponsor == "" {
		return name, !flag.given()
	}
	byRole := slices.Contains([]string{"sponsor", "testsponsor"}, input.Fold(name))
	return name, !byRole && !input.SameCompany(name, r.terms.Sponsor)
}

const addTotal = "or add a row with the total"

// doubtStanding questions an amount that the sheet may not mean to count.
func (r *reader) doubtStanding(each row) {
	struck := slices.ContainsFunc([]role{partNumber, description, quantity, unitPrice, extended}, func(of role) bool {
		return each.cell(of).Struck
	})
	switch {
	case each.hidden:
		r.doubts.add(each.number, "", "is hidden, and may not be meant to count; unhide it or delete it")
		r.note("Row %d is hidden, and is counted.", each.number)
	case struck:
		// A spreadsheet's own total adds it whether it is meant to count or not.
		r.problems.add(each.number, "", "is struck through, and may not be meant to count; "+
			"delete it, or take the line away")
	case r.option != nil:
		r.doubts.add(r.option.number, "", "the items after %q may not be part of the priced configuration; "+
			"delete them or that row, %s", brief(r.option.text()), addTotal)
		r.option = nil
	}
	for i, f := range each.cells {
		if role := each.roleAt(i); role == unknown || role == remark {
			r.doubtRemark(each, i, f)
		}
	}
}

// doubtRemark looks for words beside an item that would change its price.
func (r *reader) doubtRemark(each row, index int, f figure) {
	words, name := newLabel(f.Text), column{index: index}.name()
	if index < len(each.layout.columns) {
		name = each.layout.columns[index].name()
	}
	undiscounted := len(r.list.Items) > 0 && r.list.Items[len(r.list.Items)-1].Row == each.number &&
		r.list.Items[len(r.list.Items)-1].Discount.Percent.IsZero()
	switch {
	case f.kind != unreadable:
	case words.has(optionWords) && len(strings.Fields(f.Text)) <= 2:
		r.doubts.add(each.number, name, "%q may mean that the item does not count; delete the row or the words, %s",
			brief(f.Text), addTotal)
	case words.has(discountWords) && words.has(looksLikeMoney) && undiscounted:
		r.doubts.add(each.number, name, "%q speaks of a discount that the line does not have; "+
			"put it in a column discount_percent, %s", brief(f.Text), addTotal)
	}
}

// checkBundles finds a line numbered 2 whose amount is that of the lines 2.1, 2.2 and so on, which would count twice.
func (r *reader) checkBundles() {
	numbers := map[int]string{}
	for _, each := range r.rows {
		numbers[each.number] = strings.TrimSuffix(each.cells[0].Text, ".0")
	}
	for i, item := range r.list.Items {
		var parts decimal.Decimal
		for _, next := range r.list.Items[i+1:] {
			if !strings.HasPrefix(numbers[next.Row], numbers[item.Row]+".") {
				break
			}
			parts = parts.Add(r.list.Amount(next))
		}
		if amount := r.list.Amount(item); parts.IsPositive() &&
			(parts.Equal(amount) || parts.Mul(item.Quantity).Equal(amount)) {
			r.doubts.add(item.Row, "", "its amount is that of the lines numbered under it, which would be counted "+
				"twice; "+
				"price either it or them")
		}
	}
}

// packageIndex is the place of a package by its name, or -1.
func (l *List) packageIndex(name string) int {
	return slices.IndexFunc(l.Packages, func(p Package) bool { return input.Fold(p.Name) == input.Fold(name) })
}

// checkPackages runs last, since the sheet may state a package's discount under the items.
func (r *reader) checkPackages() {
	var undeclared []string
	for _, item := range r.list.Items {
		switch {
		case item.Package == "" || r.list.packageIndex(item.Package) >= 0:
		case !r.terms.Unknown:
			r.problems.add(item.Row, string(packageName),
				"%q is not in pricing.packages; add it there, with its discount", item.Package)
		case !slices.Contains(undeclared, input.Fold(item.Package)):
			undeclared = append(undeclared, input.Fold(item.Package))
			r.note("The discount on the package %s is in the disclosure, and not in this total.", item.Package)
		}
	}
	if r.list.Overall.Percent.IsPositive() &&
		slices.ContainsFunc(r.list.Items, func(i Item) bool { return i.Source == "" }) {
		r.problems.add(r.layouts[0].row, "",
			"there is no column source, which pricing.overall_discount needs; add it to the header")
	}
}
