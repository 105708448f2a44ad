cmp inputs.txt inputs.expected || exit 1
cat > outputs.txt <<END
# format 1
echo 1 2.0  # in any order
other 5
y = 1.6D+01
END
