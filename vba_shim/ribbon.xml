<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="EsgTab" label="ESG">
        <group id="EsgGroup" label="Economic scenarios">
          <button id="EsgNewWorkbook" label="New workbook" size="large" imageMso="FileNew"
            onAction="EsgRibbonNewWorkbook"
            supertip="Make a scenario generator workbook, with the rates that you have imported."/>
          <button id="EsgImportRates" label="Import rates" size="large" imageMso="ImportTextFile"
            onAction="EsgRibbonImportRates"
            supertip="Add the month-end rates in a Treasury, FRED or Federal Reserve download to your history."/>
          <button id="EsgSelfTest" label="Self-test" size="large" imageMso="AcceptInvitation"
            onAction="EsgRibbonSelfTest"
            supertip="Check the installation, and say how to fix any problem."/>
          <button id="EsgHelp" label="Help" size="large" imageMso="Help"
            onAction="EsgRibbonHelp"
            supertip="List the worksheet functions, with an example of each."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
