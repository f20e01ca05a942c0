import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{comment,scriptPath,usualRules,writeNewFiles,yamlLines}from"./chunk-ITAX4YR2.js";import{connect,typed}from"./chunk-2RIO77KB.js";import{SessionData}from"./chunk-FO63R3ZZ.js";import{findSuite}from"./chunk-AW6FDRJZ.js";import"./chunk-OJEUNU64.js";import{givenUrl}from"./chunk-PT7PH7KL.js";import"./chunk-EOI2BQBQ.js";import{print,say}from"./chunk-OA44EOD3.js";
import"./chunk-BIES4PVY.js";import"./chunk-YG7K4LU7.js";import"./chunk-RPY7LUYP.js";import"./chunk-WKPII5C6.js";import"./chunk-NKOHZ32W.js";import"./chunk-O4KIIMV2.js";import"./chunk-AM5TJUFF.js";import"./chunk-TVDZNDBI.js";import"./chunk-SAYJWYHJ.js";import"./chunk-DENYKCVT.js";import{holdsCredentials}from"./chunk-33TRBCKR.js";import"./chunk-4O7W5A44.js";
import"./chunk-4I33XAPO.js";import{Failure}from"./chunk-M3JVQT2V.js";import{asText,isBlank}from"./chunk-E5UDCZUM.js";import"./chunk-VTCA5NGP.js";import{existsSync}from"node:fs";var WORKFLOW=".github/workflows/inferno-regression.yml",SOMEWHERE="your-org/inferno-regression@main",workflow=(uses,url)=>`name: Inferno regression

on:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read
  pull-requests: write # for the comment

jobs:
  inferno:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      # Unless Inferno is hosted, install it here and give start-command below.
      - uses: ${JSON.stringify(uses)}
        with:
          inferno-base-url: ${JSON.stringify(url)}
          # start-command: bundle exec inferno start
`;async function outline(inferno,name){let suite=findSuite(await inferno.suites(),typed(name)),preset=suite.presets?.[0]?.id,options=(suite.suite_options??[]).flatMap(({id,list_options:[first]=[]})=>first?{id,value:first.value}:[]),session=await inferno.createSession({test_suite_id:suite.id,preset_id:preset,suite_options:options}),data=new SessionData(await inferno.sessionData(session.id)),unset=(session.
test_suite.inputs??[]).filter(input=>!input.locked&&isBlank(data.get(input.name)));return{suite,preset,options:Object.fromEntries(options.map(({id,value})=>[id,value])),unset}}function inputLine({name,title,type,optional,default:fallback,options}){let notes=[title,!optional&&isBlank(fallback)?"required":!isBlank(fallback)&&!holdsCredentials(type)&&`default: ${asText(fallback)}`,options?.list_options&&
`from: ${options.list_options.map(({value})=>value).join(", ")}`,holdsCredentials(type)&&"a mapping; put its secrets in the workflow's secret-inputs"];return comment(`${name}: # ${notes.filter(Boolean).join("; ")||"optional"}`,4)}function scriptText({suite,preset,options,unset},url){let others=(suite.presets??[]).slice(1).map(({id})=>id);return[comment(`Runs ${suite.title??suite.id}. The first run\
 records the expected results and fails: review and commit them.`,0),"sessions:",...yamlLines([{suite:suite.id,preset,suite_options:isBlank(options)?void 0:options}],1),...others.length>0?[comment(`Other presets: ${others.join(", ")}`,2)]:[],"","comparison_config:",comment("Text that changes from run to run is replaced before comparing.",1),...yamlLines({normalized_strings:usualRules(url)},1),"","\
steps:",...yamlLines([{status:"created",timeout:600,start_run:{runnable:"suite"}}],1),...unset.length>0?["      inputs:",...unset.map(inputLine)]:[],"",comment("A test that waits needs a step like this. A run that meets one says what to write.",1),"  # - status: waiting","  #   last_completed: '1.01'","  #   http_get: '{wait_outputs.confirmation_url}'","",...yamlLines([{status:"done",last_completed:"\
suite",action:"END_SCRIPT"}],1),""].join(`
`)}var init=async({args:[name=""],options})=>{let inferno=connect(options).with({retryMs:500}),found=await outline(inferno,name).catch(thrown=>{if(givenUrl(options)||!(thrown instanceof Failure)||thrown.details.cause!=="inferno")throw thrown;return say(`warning: no Inferno answers at ${inferno.url}, so the script lists no preset, options or inputs.`),{suite:{id:name},options:{},unset:[]}}),files=new Map(
[[scriptPath(options,found.suite.id),scriptText(found,inferno.url)]]),uses=options.word("uses");return existsSync(WORKFLOW)||files.set(WORKFLOW,workflow(uses??SOMEWHERE,inferno.url)),writeNewFiles(files),files.has(WORKFLOW)?uses||print(`In the workflow, replace ${SOMEWHERE} with the repository that you get this action from.`):print(`Kept ${WORKFLOW}`),print("Next: inferno-regression run"),0};export{init};
